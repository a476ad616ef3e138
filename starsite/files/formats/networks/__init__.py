"""Network files: GML, GraphML and SNDlib. Each parser yields its nodes, with the IDs that edges go by."""
