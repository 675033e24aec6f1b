"""The main window, with its menus, its files and its recovery."""
