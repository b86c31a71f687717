"""A bubble point by UNIFAC and by Dortmund UNIFAC, with groups assigned from the structure."""

from thermo import ChemicalConstantsPackage, FlashVL, GibbsExcessLiquid, IdealGas, unifac

import nannoolal_thermo as nt

nt.register()

constants, correlations = ChemicalConstantsPackage.from_IDs(["smiles=CCCCOCCCC(C)(C)CO", "heptane"])
zs = [0.5, 0.5]
MODELS = {
    "UNIFAC": (constants.UNIFAC_groups, 0, unifac.UFSG, unifac.UFIP),
    "Dortmund": (constants.UNIFAC_Dortmund_groups, 1, unifac.DOUFSG, unifac.DOUFIP2016),
}

results = {}
for name, (groups, version, subgroups, interactions) in MODELS.items():
    model = unifac.UNIFAC.from_subgroups(
        T=350.0,
        xs=zs,
        chemgroups=groups,
        version=version,
        subgroups=subgroups,
        interaction_data=interactions,
    )
    liquid = GibbsExcessLiquid(
        VaporPressures=correlations.VaporPressures,
        VolumeLiquids=correlations.VolumeLiquids,
        HeatCapacityGases=correlations.HeatCapacityGases,
        GibbsExcessModel=model,
    )
    gas = IdealGas(HeatCapacityGases=correlations.HeatCapacityGases)
    flasher = FlashVL(constants, correlations, gas=gas, liquid=liquid)
    results[name] = state = flasher.flash(P=101325.0, VF=0.0, zs=zs)
    gammas = ", ".join(f"{gamma:.3f}" for gamma in state.liquid0.gammas())
    print(f"{name}: groups {groups[0]}, boils at {state.T:.1f} K, activity coefficients {gammas}")
