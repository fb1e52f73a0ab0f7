"""The main window with its menus, docks, files and settings."""
