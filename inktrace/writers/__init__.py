"""Who wrote a sample, by habits of stroke order: Cai's thesis, 4.6. Private."""
