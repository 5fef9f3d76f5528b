"""The one map: stored layers, tiles, backgrounds, and the page that shows them."""
