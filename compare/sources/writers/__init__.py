"""Problems and choices become files, with no digit lost."""
