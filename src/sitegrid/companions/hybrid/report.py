"""The sections of the report of a hybrid plant."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from sitegrid.companions.hybrid import charts
from sitegrid.companions.hybrid.config import Plant
from sitegrid.companions.hybrid.findings import Summary, alerts, findings
from sitegrid.report.document import Document, Picture, Section, Table
from sitegrid.report.style import save_figure


@dataclass(frozen=True)
class HybridReport:
    """Makes the report from summary.json and the result ``tables``, by name. It writes its figures to ``folder``."""

    summary: Summary
    tables: Mapping[str, pd.DataFrame]
    settings: Plant
    folder: Path

    def document(self, notes: Sequence[str]) -> Document:
        """Draw the figures and return the report. ``notes`` say how the input files were read."""
        summary = self.summary
        sections = {}
        if summary["build"]:
            sections["Equipment"] = self._equipment_section()
            sections["Supply"] = self._supply_section()
            sections["Money"] = self._money_section()
        if len(self.tables["sweep"]) > 1:
            sections["Sweep"] = self._sweep_section()
        time, gap = self.settings.time, summary["mip_gap"]
        base = "a typical day of each month" if time.base == "typical_days" else "a chronological year"
        method = ""
        if gap is not None:
            method = f"HiGHS proved that no plant is cheaper on this time base by more than {gap:.4%}."
        return Document(
            title="Hybrid plant",
            subtitle=f"Chosen on {base} in steps of {time.interval_hours} h, and replayed hour by hour.",
            findings=findings(summary),
            sections=sections,
            alerts=alerts(summary, self.settings, self.tables["sweep"]),
            data_notes=notes,
            assumptions=self._assumptions(),
            method=method,
            packages=("linopy", "highspy", "pvlib", "atlite", "pandas"),
        )

    def _save_picture(self, name: str, draw: Callable[[], Figure], caption: str) -> Picture:
        """Draw a figure, save it as PDF and PNG, and return it as a part of a section."""
        png = self.folder / f"{name}.png"
        save_figure(draw, self.summary["data"], png.with_suffix(".pdf"), png)
        return Picture(png, caption)

    def _equipment_section(self) -> Section:
        equipment, currency = self.tables["equipment"], self.summary["currency"]
        shown = ["kind", "name", "hub_height_m", "dc_voltage_v", "count", "power_kw", "energy_kwh", "unit_price"]
        sums = equipment[["price", "yearly_cost"]].sum().to_frame().T.assign(kind="total")
        table = pd.concat([equipment[[*shown, "price", "yearly_cost"]], sums]).dropna(axis=1, how="all")
        table = table.rename(columns={"hub_height_m": "hub (m)", "dc_voltage_v": "DC (V)"})
        has_fractions = (equipment["count"] % 1).any()
        decimals = {"count": 2 if has_fractions else 0, "power_kw": 1, "energy_kwh": 1}
        caption = f"The bill of equipment, in {currency}. The yearly cost is the annuity and O&M, after any grant."
        return [Table(table, caption, decimals)]

    def _supply_section(self) -> Section:
        summary = self.summary
        hourly = self.tables["hourly"].drop(columns="data", errors="ignore")
        hourly = hourly.set_index(pd.DatetimeIndex(hourly.time)).drop(columns="time")
        week, words = charts.worst_week(hourly)
        all_served = {"unserved_mwh": 0, "unserved_share": 0, "unserved_hours": 0}
        cases = {
            "As the optimiser saw it": summary["planned"] | all_served,
            "Hourly, with foresight": summary,
            "Hourly, without a forecast": summary["load_following"],
        }
        rows = [
            {
                "operation": name,
                "unserved_kwh": 1000.0 * case["unserved_mwh"],
                "unserved_percent": 100.0 * case["unserved_share"],
                "hours_short": case["unserved_hours"],
                "fuel (L)": case["fuel_l"],
                self._lcoe_heading: case["lcoe_per_mwh"],
            }
            for name, case in cases.items()
        ]
        return [
            Table(
                pd.DataFrame(rows),
                "The same plant, run three ways. All other figures are those with foresight, the best that any "
                "controller could do. Without a forecast, it uses wind and sun, then the battery, then diesel.",
                {self._lcoe_heading: 2},
            ),
            self._save_picture(
                "monthly-supply",
                partial(charts.monthly_supply, hourly),
                f"What meets the demand of {summary['demand_mwh']:,.0f} MWh in each month. A further "
                f"{summary['curtailed_mwh']:,.0f} MWh of wind and sun are curtailed.",
            ),
            self._save_picture(
                "worst-week",
                partial(charts.week_of_supply, week, summary["bank_kwh"]),
                f"The worst week: the seven days with {words}, in the site's winter time.",
            ),
        ]

    @property
    def _lcoe_heading(self) -> str:
        return f"LCOE ({self.summary['currency']}/MWh)"

    def _money_section(self) -> Section:
        summary, currency = self.summary, self.summary["currency"]
        flows = self.tables["cash_flow"].drop(columns="data", errors="ignore").set_index("year")
        earned = "the tariff" if self.settings.economics.tariff_per_kwh is not None else "the cost of diesel alone"
        caption = f"The owner's cash flow in real terms, discounted at {100 * summary['discount_rate']:g} %."
        if summary["npv"] is not None:
            caption += f" Energy served earns {earned}."
        picture = self._save_picture("cash-flow", partial(charts.cash_flow, flows, currency), caption)
        if not summary["diesel_alone"]:
            return [picture, "The catalogue's diesel sets cannot meet the load alone, so there is no comparison."]
        headings = {"lcoe_per_mwh": self._lcoe_heading, "fuel_l": "fuel (L)"}
        shown = ["lcoe_per_mwh", "investment", "yearly_cost", "discounted_cost", "npv", "fuel_l", "co2_t"]
        plants = {"This plant": summary, "Diesel alone": summary["diesel_alone"]}
        table = pd.DataFrame(list(plants.values()), list(plants))[shown].astype(float)
        caption = (
            f"The plant beside the catalogue's cheapest diesel plant, which gets no subsidy. Money is in {currency}. "
            "Fuel and CO2 are per year."
        )
        table = table.rename(columns=headings).reset_index(names="plant")
        return [picture, Table(table, caption, {self._lcoe_heading: 2})]

    def _sweep_section(self) -> Section:
        sweep, currency = self.tables["sweep"], self.summary["currency"]
        price = f"fuel ({currency}/L)"
        table = pd.DataFrame(
            {
                price: sweep.fuel_price_per_l,
                "rate_percent": 100 * sweep.discount_rate,
                "unserved_percent": 100 * sweep.unserved_share,
                "without_a_forecast_percent": 100 * sweep.unserved_without_forecast_share,
                self._lcoe_heading: sweep.lcoe_per_mwh,
                "npv": sweep.npv,
                "payback (years)": sweep.payback_years,
                "wind_kw": sweep.turbine_kw,
                "pv_kw": sweep.panel_kw,
                "diesel_kw": sweep.diesel_kw,
                "battery_kwh": sweep.bank_kwh,
            }
        )
        caption = f"The best plant at each fuel price and discount rate, replayed hour by hour. Money is in {currency}."
        draw = partial(charts.sweep_curves, sweep, currency)
        return [
            self._save_picture("sweep", draw, "Each point is a design of its own."),
            Table(table, caption, {price: 2, self._lcoe_heading: 2, "payback (years)": 1, "rate_percent": 1}),
            *(
                f"No plant at {row.fuel_price_per_l:g} {currency}/L and {100 * row.discount_rate:g} %. {row.reason}"
                for row in sweep[~sweep.build].itertuples()
            ),
        ]

    def _assumptions(self) -> list[str]:
        """Return the assumptions of the model, with the values that this study uses."""
        settings = self.settings
        longest = max(self.summary["calm_hours"])
        links = ", ".join(f"{name.replace('_', ' ')} {share:.3g}" for name, share in settings.efficiency)
        calm = f"a calm of up to {longest} h from the start of each month" if longest else "no separate calm"
        return [
            "The paper prints only the blocks for turbines, panels and batteries. The rest of the model, with all of "
            "its economics, is a reconstruction; docs/hybrid.md marks each equation.",
            f"The plant is sized for {settings.reliability.reserve_factor:g} times the highest load of every interval, "
            f"and for {calm}. Only the expected load burns fuel that is paid for.",
            "Diesel cannot charge the battery, has no minimum load, and burns fuel in proportion to its output.",
            "Nothing breaks down or ages. Lives are fixed, however hard a battery or a diesel set works.",
            "An inverter, rectifier, converter or transformer that the catalogue lacks is free and unlimited.",
            f"One year of load and weather repeats for {settings.economics.project_years} years. Turbines lose nothing "
            "to wakes or ice, and the air has the density of their curves.",
            f"The share of power that each link delivers: {links}.",
        ]
