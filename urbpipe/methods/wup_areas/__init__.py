"""The share urban by the UN's World Urbanization Prospects: `wup2014` and `wup2018`."""
