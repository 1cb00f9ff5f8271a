"""The live window, the SVG drawing and the HTML report. Private."""
