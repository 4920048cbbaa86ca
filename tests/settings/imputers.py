PARAMETERS = {
    "WrappedNormalMixture": {"n_components": 2},
    "CircularEMImputer": {"n_components": 2, "n_init": 2},
    "CircularDAImputer": {
        "n_components": 2,
        "n_imputations": 2,
        "burn_in": 2,
        "thinning": 1,
    },
}
