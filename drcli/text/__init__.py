"""Text as people save it. Both the settings and the inputs rest on this."""
