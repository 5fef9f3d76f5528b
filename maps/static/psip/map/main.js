// Starts each map on the page: the one that fills a window, and small ones inside other pages.
import { startPage } from "./page.js";
import { startSmall } from "./small.js";

for (const root of document.querySelectorAll("[data-map-page]")) startPage(root, JSON.parse(root.dataset.mapPage));
for (const root of document.querySelectorAll("[data-small-map]")) startSmall(root, JSON.parse(root.dataset.smallMap));
