"""The same runs on a Dask cluster. Only `shipment` can be imported without Dask."""
