'never-loaded
