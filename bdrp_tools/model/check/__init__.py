"""The plain checker, which reads the rules by name and shares no logic with the compiled forms."""
