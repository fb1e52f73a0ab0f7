"""Small parts that the other folders share: the theme, banners and dialogs."""
