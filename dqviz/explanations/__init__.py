"""Why a formula is true or false: conflicts, cores, dependencies and functions, each as small as time allows."""
