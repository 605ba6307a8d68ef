"""The recipe of the Quebec data: public sources to one provincial SAM, then to regions."""
