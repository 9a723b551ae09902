"""Old-age mortality from two censuses (Li, Mi, Gerland, Li and Sun 2018)."""
