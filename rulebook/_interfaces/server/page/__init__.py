"""The page that asks the questions. What it shows of each comes from that question's declaration and its blocks."""
