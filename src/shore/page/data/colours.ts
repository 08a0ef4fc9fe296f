// Okabe and Ito's colours, darkened where sunlight would wash them out.
const palette = ["#0072b2", "#d55e00", "#008561", "#7a4fb5", "#a67400", "#2b8fc9", "#8c564b", "#50606b"];
export const colourOf = (id: number): string => palette[id % palette.length] ?? "#000";
export const fishColour = "#c2185b";
