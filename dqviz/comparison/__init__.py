"""Did localization help on a formula, and what stood in its way?"""
