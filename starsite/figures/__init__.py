"""Maps and charts of a plan. Nothing here needs Streamlit."""
