// Package quietterm keeps Bubble Tea from querying the terminal when the program starts.
//
// Bubble Tea's init asks for the background colour, which stalls every command for five seconds on a terminal that
// never answers. Go initialises packages in import-path order once their imports are ready, so this one runs first.
// The dashboard's colours suit any background, so the answer is never needed.
package quietterm

import "github.com/charmbracelet/lipgloss"

func init() { lipgloss.SetHasDarkBackground(true) }
