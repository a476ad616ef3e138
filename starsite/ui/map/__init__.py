"""The map that can be clicked and dragged: a Streamlit component around the deck.gl that pydeck ships."""
