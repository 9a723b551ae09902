"""What `drcli describe` writes: config to edit, and a page that edits it by clicks."""
