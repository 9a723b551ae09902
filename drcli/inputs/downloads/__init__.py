"""Downloads from UNdata, the Human Mortality Database and WHO, reshaped into ordinary tables."""
