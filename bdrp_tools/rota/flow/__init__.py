"""A rota as a flow of weekly lines round one week, on the network that rosters use too."""
