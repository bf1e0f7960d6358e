"""The plain types that the stages hand to each other. They know no file and no algorithm."""
