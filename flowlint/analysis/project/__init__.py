"""What can be known about the project without following any value: names and classes."""
