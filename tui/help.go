package tui

type helpScreen struct {
	*model
	pager
}

var keyGuide = []struct{ keys, meaning string }{
	{"tab  1-7", "go to the next screen, or to one by number; shift+tab goes back"},
	{"↑↓  j k", "move or scroll; also page up, page down, home and end"},
	{"/", "filter the findings, or search the settings or the scripts; esc shows all again"},
	{"f", "Findings: stage the fix, where it is certain"},
	{"e  enter", "Findings and Settings: edit the value; space toggles a switch"},
	{"←→  h l", "Simulation: stage the next smaller or larger memory size"},
	{"v", "Simulation: the next view that suits the target"},
	{"→ ←  s", "Memory: open a site or a folder, go back, and sort"},
	{"t", "run tune, and stage its advice; esc cancels"},
	{"x", "save the HTML report in the working directory"},
	{"i  n", "go to the next installation (on the Overview), or the next server"},
	{"u", "undo the last staged change or, after a save, stage the old files"},
	{"w", "show the staged changes as a diff, and ask whether to write them"},
	{"r", "read the files again, and keep what is staged"},
	{"q  ctrl+c", "quit; it asks first if changes are staged"},
}

func (s *helpScreen) actions() []action {
	return append(s.scrolling(), on("esc ? q enter tab", func() { s.help = nil }).shown("esc", "close").readOnly(), on("ctrl+c", s.quit))
}

func (s *helpScreen) draw(width, height int) []line {
	lines := []line{heading("Keys", width)}
	for _, entry := range keyGuide {
		lines = append(lines, hang(paint(accent, entry.keys).fit(12), normal, entry.meaning, width)...)
	}
	lines = append(lines, "")
	return s.window(append(lines, wrap(normal, "A staged change shows at once in the findings and the forecast. No file changes until you save.", width)...), height)
}
