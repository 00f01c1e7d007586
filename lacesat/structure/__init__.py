"""What can be said of a ground: its circuits, holes, wallpaper group and family."""
