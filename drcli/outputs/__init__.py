"""Result tables as files and text: for programs, for people, and as a report with figures."""
