package image

import (
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

func (s *system) installPackages(c *shell.Call) {
	_, operands := c.Parse("o", "t", "X", "--virtual", "--repository")
	words := source.Strings(operands)
	if !c.Skipped() && slices.Contains(words, "module") && !slices.Contains(words, "reset") && !slices.Contains(words, "disable") {
		for _, operand := range operands {
			s.install(baseimage.Package{PHP: baseimage.ModuleStreamPHP(operand.String())}, operand, c.InDoubt())
		}
	}
	if c.Skipped() || !slices.Contains(words, "add") && !slices.Contains(words, "install") && c.Name != "apt-install" {
		return
	}
	s.notePackages(c, operands)
	before := len(s.layouts) + len(s.extensions)
	for _, operand := range operands {
		var installed baseimage.Package
		switch name := operand.String(); {
		case !operand.Known():
			s.openEnded = s.openEnded || s.base.Layout == nil
		case c.Name == "apk":
			installed, _ = baseimage.AlpinePackage(name, s.base.Distribution)
		case strings.HasPrefix(c.Name, "apt") && !strings.HasPrefix(name, "ls"):
			installed, _ = baseimage.DebianPackage(name, s.packagedPHP())
		default:
			installed.PHP = baseimage.OtherPackagePHP(name)
		}
		s.install(installed, operand, c.InDoubt())
	}
	if len(s.layouts)+len(s.extensions) == before {
		return
	}
	// Debian links each module into the conf.d of every SAPI, whichever of them is installed first.
	for _, e := range s.extensions {
		if strings.Contains(e.File, "/mods-available/") && !slices.Contains(s.disabled, e.Name) {
			s.linkModule(e.Name, "", "")
		}
	}
}

// packagedPHP gives the version of Debian's packages that have none in their name.
func (s *system) packagedPHP() string {
	isThirdParty := func(w shell.Write) bool { return strings.Contains(w.Path, "/apt/sources.list") }
	if version := s.clues.Best("php").Value; version != "" || slices.ContainsFunc(s.Log.Writes, isThirdParty) {
		return version
	}
	if s.from.File != nil && strings.Contains(s.from.File.Content, "ppa:") {
		return ""
	}
	return baseimage.DefaultPHP(s.base.Distribution)
}

func (s *system) install(p baseimage.Package, name source.Text, inDoubt bool) {
	evidence := "the package " + name.String()
	if s.base.PHP == "" && (inDoubt || name.InDoubt()) {
		s.clues.Guess("php", p.PHP, evidence)
	} else if s.base.PHP == "" {
		s.clues.Infer("php", p.PHP, evidence)
	}
	if p.HasFPM {
		s.fpmPackage = "the package " + name.String()
	}
	if p.Layout != nil && s.installed(p.Layout) == nil {
		s.layouts = append(s.layouts, p.Layout)
	}
	for file, content := range p.Files {
		s.addStock(file, content, name.Place(), false)
	}
}

// installed gives the layout that is known to be installed in the same place as the given one, or nil.
func (s *system) installed(layout *baseimage.Layout) *baseimage.Layout {
	if i := slices.IndexFunc(s.layouts, func(l *baseimage.Layout) bool { return l.MainFile == layout.MainFile }); i >= 0 {
		return s.layouts[i]
	}
	return nil
}

// linkModule links a file of mods-available into each conf.d, or only into that of one version or SAPI.
func (s *system) linkModule(module, php, sapi string) {
	for _, layout := range s.layouts {
		root := path.Dir(layout.MainFile)
		file := path.Dir(root) + "/mods-available/" + module + ".ini"
		link := layout.ScanDir + "/" + baseimage.ModuleLink(module)
		if s.FS.Stat(file).Exists() && !s.FS.Own(link).Exists() && (php == "" || php == layout.PHP) && (sapi == "" || sapi == path.Base(root)) {
			s.FS.Put(link, vfs.Entry{Kind: vfs.Link, Target: file})
		}
	}
}

// switchModules is phpenmod and phpdismod.
func (s *system) switchModules(c *shell.Call) {
	options, modules := c.Parse("v", "s")
	choice := func(flag string) string {
		return strings.TrimPrefix(source.JoinWith(options[flag], "").String(), "ALL")
	}
	for _, module := range source.Strings(modules) {
		if c.Name == "phpenmod" {
			s.linkModule(module, choice("v"), choice("s"))
			continue
		}
		s.disabled = append(slices.Clip(s.disabled), module)
		for _, link := range s.FS.Glob("/etc/php/" + choice("v") + "*/" + choice("s") + "*/conf.d/" + baseimage.ModuleLink(module)) {
			s.FS.Remove(link)
		}
	}
}
