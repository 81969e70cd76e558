package report

// pageWidth is the column at which running text is wrapped.
const pageWidth = 100
