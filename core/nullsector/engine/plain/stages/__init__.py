"""The stages on the way from a weight to the field, one for each physical effect."""
