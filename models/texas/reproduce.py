"""Print Bodal et al.'s results beside ours, and draw their figures."""

import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from reproduction import Run, main
from texas import plans

HORIZON, QUICK_HORIZON = {"days": 8, "step": 3}, {"days": 2, "step": 12}
CO2_PRICES, QUICK_PRICES = (0, 30, 60, 120, 270), (0, 60)
MAPPED_PRICES = (30, 120, 270)
GROWING_DAYS = (4, 8, 16, 32, 48, 56)
SCENARIOS = {1: "(a) base demand", 10: "(b) 10 times", 50: "(c) 50 times"}
CO2_AXIS = "Price of CO2 ($/t)"
POWER_PLANTS = {
    "Nuclear": "tab:purple",
    "Biomass": "tab:olive",
    "Coal": "black",
    "CCS Coal": "0.4",
    "CC Gas": "tab:red",
    "CT Gas": "tab:brown",
    "CCS Gas": "tab:pink",
    "CC H2": "navy",
    "CT H2": "slateblue",
    "PEMFC": "teal",
    "Wind": "tab:green",
    "Solar": "tab:orange",
}
HYDROGEN_PLANTS = {"SMR": "0.65", "SMR CCS": "tab:blue", "PEMEL": "tab:cyan"}


def plan(run: Run, scale: int, price: int, **changes: float) -> plans.Plan:
    settings = {"as_published": 1, **(QUICK_HORIZON if run.quick else HORIZON), **changes}
    return plans.solve(run, hydrogen_scale=scale, co2_price=price, **settings)


def by_price(run: Run, scale: int, member: str = "totals") -> pd.DataFrame:
    """One member of the plans for a demand scenario, with a row for each price of CO2."""
    prices = QUICK_PRICES if run.quick else CO2_PRICES
    return pd.DataFrame({price: getattr(plan(run, scale, price), member) for price in prices}).T


def by_scenario(run: Run, total: str) -> pd.DataFrame:
    return pd.DataFrame({name: by_price(run, scale)[total] for scale, name in SCENARIOS.items()})


def at_prices(label: str, ours: pd.Series, printed: dict[int, str]) -> list[tuple[str, str, float]]:
    """Comparisons at those of the paper's prices that were solved. The label has a {} for the price."""
    return [(label.format(price), text, ours[price]) for price, text in printed.items() if price in ours.index]


def in_scenarios(label: str, ours: pd.Series, *printed: str) -> list[tuple[str, str, float]]:
    return [(f"{label} {name[:3]}", text, ours[name]) for name, text in zip(SCENARIOS.values(), printed, strict=True)]


def draw_lines(axes: Any, table: pd.DataFrame, label: str) -> None:
    for name, column in table.items():
        axes.plot(column, marker="o", markersize=4, label=name)
    axes.set(xlabel=CO2_AXIS, ylabel=label)
    axes.legend(framealpha=0.4)  # where no corner is free, a line still shows through


def draw_stacks(row: Sequence[Any], tables: Sequence[pd.DataFrame], colours: dict[str, str], label: str) -> None:
    """A panel of stacked bars for each scenario, without the plants that would not show."""
    shown = [plant for plant in colours if any(table[plant].max() > 0.2 for table in tables)]
    for axes, table, name in zip(row, tables, SCENARIOS.values(), strict=True):
        table[shown].plot.bar(ax=axes, stacked=True, color=colours, width=0.8, rot=0, legend=False)
        axes.set(title=name, xlabel=CO2_AXIS)
    row[0].set_ylabel(label)
    row[-1].legend(loc="upper left", bbox_to_anchor=(1, 1), reverse=True)


def readings(run: Run) -> None:
    """The main finding at 60 $/t, by equation 1 and by the author's code."""
    printed = {
        "renewable_percent": ("Renewable share, %", "78", "87", "94"),
        "battery_gw": ("Batteries, GW", "9.7", "5.9", "1.3"),
        "electrolysis_percent": ("Hydrogen from electrolysis, %", *["About half"] * 3),
    }
    rows = []
    for total, (label, *texts) in printed.items():
        for (scale, name), text in zip(SCENARIOS.items(), texts, strict=True):
            ours = [plan(run, scale, 60, as_published=reading).totals[total] for reading in (1, 0)]
            rows.append([f"{label} {name[:3]}", text, *(f"{value:z.1f}" for value in ours)])
    run.table(["Quantity", "Printed", "as_published=1", "Equation 1"], rows)


def places(run: Run, buses: pd.Index) -> pd.DataFrame:
    """Each bus's lon and lat, or a place on a circle if the data has none."""
    if "developable" in run.data and run.data["developable"].suffix == ".csv":
        table = pd.read_csv(run.data["developable"], comment="#", index_col=0).rename(index=str)
        if {"lon", "lat"} <= set(table.columns):
            return table[["lon", "lat"]]
    buses = buses.sort_values(key=lambda labels: labels.str.zfill(9))
    angle = 2 * np.pi * np.arange(len(buses)) / len(buses)
    return pd.DataFrame({"lon": np.cos(angle), "lat": np.sin(angle)}, index=buses)


def figure_3(run: Run) -> None:
    """Where plants, stores, lines and pipes are built, at the base demand."""
    prices = QUICK_PRICES if run.quick else MAPPED_PRICES
    layers = (("Solar", "power", "Batteries", "lines"), ("Wind", "hydrogen", "Hydrogen stores", "pipes"))
    with run.figure("figure_3", "Figure 3: what is built where", 2, len(prices), size=(13, 8)) as grid:
        for row, (plant, carrier, stores, links) in zip(grid, layers, strict=True):
            for axes, price in zip(row, prices, strict=True):
                chosen = plan(run, 1, price)
                place = places(run, chosen.capacity.index).loc[chosen.capacity.index]
                for (origin, target, carried), size in chosen.corridors.items():
                    if carried == carrier and size > 0.03:
                        axes.plot(*place.loc[[origin, target]].T.values, color="0.45", linewidth=0.3 + size, zorder=1)
                axes.scatter(*place.T.values, 25 * chosen.capacity[plant], POWER_PLANTS[plant], alpha=0.7)
                volumes = chosen.capacity[f"{carrier} volume"]
                axes.scatter(*place.T.values, 25 * volumes, facecolors="none", edgecolors="navy")
                for bus, point in place.iterrows():
                    axes.annotate(str(bus), point, xytext=(4, 4), textcoords="offset points", fontsize=8)
                axes.set(title=f"{plant} at {price} $/t", xmargin=0.15, ymargin=0.15)
                axes.set_axis_off()
            row[-1].scatter([], [], 250, POWER_PLANTS[plant], alpha=0.7, label=f"{plant}, 10 GW")
            row[-1].scatter([], [], 250, facecolors="none", edgecolors="navy", label=f"{stores}, 10 GWh")
            row[-1].plot([], [], color="0.45", linewidth=2.3, label=f"New {links}, 2 GW")
            row[-1].legend(loc="upper left", bbox_to_anchor=(1, 1), labelspacing=1.2, frameon=False)


def figure_4(run: Run) -> None:
    """Capacities at the base demand."""
    base = by_price(run, 1)
    run.compare(
        at_prices("Wind at {} $/t, GW", base["Wind"], {0: "58", 30: "78"})
        + at_prices("Solar at {} $/t, GW", base["Solar"], {0: "39", 30: "53"})
        + at_prices("Batteries at {} $/t, GW", base["power rate"], {0: "3", 270: "23"})
        + at_prices("Batteries at {} $/t, GWh", base["power volume"], {0: "10", 270: "167"})
        + [("Most hydrogen storage (54% of 167), GWh", "90", base["hydrogen volume"].max())]
    )
    panels = {
        "Power (GW)": {"Wind": "Wind", "Solar": "Solar", "power rate": "Batteries"},
        "Hydrogen (GW)": {**{plant: plant for plant in HYDROGEN_PLANTS}, "hydrogen rate": "Stores"},
        "Storage (GWh)": {"power volume": "Batteries", "hydrogen volume": "Hydrogen"},
    }
    with run.figure("figure_4", "Figure 4: capacities at the base demand", columns=3) as row:
        for axes, (label, names) in zip(row, panels.items(), strict=True):
            draw_lines(axes, base[list(names)].rename(columns=names), label)


def figure_5(run: Run) -> None:
    """The renewable share, batteries and lines."""
    renewable, batteries = by_scenario(run, "renewable_percent"), by_scenario(run, "battery_gw")
    largest = plan(run, 50, 60).totals
    run.compare(
        [
            *in_scenarios("Renewable share at 60 $/t, %", renewable.loc[60], "78", "87", "94"),
            *in_scenarios("Highest renewable share, %", renewable.max(), "86.4", "90.9", "95.8"),
            *in_scenarios("Batteries at 60 $/t, GW", batteries.loc[60], "9.7", "5.9", "1.3"),
            ("Wind and solar at 60 $/t, GW (c)", "425", largest["Wind"] + largest["Solar"]),
            ("Curtailed at 60 $/t, % (c)", "13", largest["curtailed_percent"]),
        ]
    )
    with run.figure("figure_5", "Figure 5: renewables, batteries and lines", columns=3) as row:
        draw_lines(row[0], renewable, "Renewable share of power (%)")
        draw_lines(row[1], batteries, "Batteries (GW)")
        draw_lines(row[2], by_scenario(run, "lines_gw"), "New lines (GW)")


def figure_6(run: Run) -> None:
    """The sources of power and of hydrogen."""
    shares = [by_price(run, scale, "shares") for scale in SCENARIOS]
    rows = in_scenarios("Most electrolysers, GW", by_scenario(run, "PEMEL").max(), "6", "47", "218")
    for name, table, electrolysis in zip(SCENARIOS.values(), shares, ("55", "24", "5"), strict=True):
        rows += at_prices(f"Electrolysis at {{}} $/t, % {name[:3]}", table["PEMEL"], {0: "0", 30: electrolysis})
    run.compare(sorted(rows))
    with run.figure("figure_6", "Figure 6: sources of power and hydrogen", 2, 3, sharey=True) as grid:
        draw_stacks(grid[0], shares, POWER_PLANTS, "Share of power (%)")
        draw_stacks(grid[1], shares, HYDROGEN_PLANTS, "Share of hydrogen (%)")


def figure_7(run: Run) -> None:
    """Emissions by plant."""
    reference = plan(run, 1, 0).totals["emissions"]
    base, _, largest = (column for _, column in (100 * by_scenario(run, "emissions") / reference).items())
    run.compare(
        at_prices("Emissions avoided at {} $/t, % (a)", 100 - base, {30: "66", 270: "91"})
        + at_prices("Emissions at {} $/t, % of (a) at 0 (c)", largest, {0: "400", 270: "22"})
    )
    tables = [by_price(run, scale, "emissions") for scale in SCENARIOS]
    with run.figure("figure_7", "Figure 7: emissions", columns=3) as row:
        draw_stacks(row, tables, POWER_PLANTS | HYDROGEN_PLANTS, "CO2 (Mt/yr)")


def figure_8(run: Run) -> None:
    """The emissions that hydrogen adds, over a system with no demand for it."""
    added = by_scenario(run, "emissions").sub(by_price(run, 0)["emissions"], axis=0) / by_scenario(run, "hydrogen_mt")
    printed = {0: ("10", "10", "10"), 120: ("0.11", "0.14", "0.77"), 270: ("-0.07", "0.39", "0.40")}
    rows = []
    for price in added.index.intersection(list(printed)):
        rows += in_scenarios(f"kg of CO2 per kg at {price} $/t", added.loc[price], *printed[price])
    run.compare(rows)
    with run.figure("figure_8", "Figure 8: emissions due to hydrogen") as axes:
        draw_lines(axes, added, "CO2 (kg per kg of hydrogen)")


def figure_9(run: Run) -> None:
    """Prices of power and hydrogen."""
    hydrogen = by_scenario(run, "hydrogen_sold_at") / 1000
    run.compare(
        [
            ("Lowest price of hydrogen at 60 $/t, $/kg", "1.30", hydrogen.loc[60].min()),
            ("Highest price of hydrogen at 60 $/t, $/kg", "1.66", hydrogen.loc[60].max()),
        ]
    )
    with run.figure("figure_9", "Figure 9: prices", columns=3) as row:
        draw_lines(row[0], by_scenario(run, "power_sold_at"), "Price of power ($/MWh)")
        draw_lines(row[1], by_scenario(run, "power_spread"), "Its interquartile range ($/MWh)")
        draw_lines(row[2], hydrogen, "Price of hydrogen ($/kg)")


def growing_days(run: Run) -> None:
    """How the base demand's plan at 60 $/t settles as the days grow."""
    columns = {
        "Wind": ("Wind, GW", ""),
        "Solar": ("Solar, GW", ""),
        "renewable_percent": ("Renewable, %", "78"),
        "battery_gw": ("Batteries, GW", "9.7"),
        "electrolysis_percent": ("Electrolysis, %", "About half"),
    }
    # The shipped series have only 12 days.
    counts = [days for days in GROWING_DAYS if days <= 12 or "power_demand" in run.data]
    rows = []
    for days in (2, 3) if run.quick else counts:
        started = time.process_time()
        totals = plan(run, 1, 60, days=days).totals
        seconds = time.process_time() - started
        rows.append([str(days), *(f"{totals[name]:.1f}" for name in columns), f"{seconds:.0f}"])
    rows.append(["Printed", *(printed for _, printed in columns.values()), ""])
    run.table(["Days", *(heading for heading, _ in columns.values()), "CPU seconds"], rows)


if __name__ == "__main__":
    parts = [growing_days, readings, figure_3, figure_4, figure_5, figure_6, figure_7, figure_8, figure_9]
    main(__file__, parts, plans.DATA)
