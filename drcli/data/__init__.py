"""What the stages hand on: series, age profiles, places, and the notes of their rows."""
