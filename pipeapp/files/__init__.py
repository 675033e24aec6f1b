"""Project files, order tables and reports. No Qt."""
