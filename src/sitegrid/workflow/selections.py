"""The two files of a selection of sites."""

import geopandas as gpd
import pandas as pd

from sitegrid.core.files import write_text
from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job


def save_selection(job: Job, sites: pd.DataFrame) -> None:
    table = sites.reset_index().assign(data=job.params.data)
    save_table(table, job.output.sites)
    points = gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.lon, table.lat), crs=4326)
    write_text(points.to_json(drop_id=True, ensure_ascii=False), job.output.shapes)
