"""Named instances become files, with no digit lost."""
