package image

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// extensionsOf gives what the image does about extensions, each at the step that does it.
func (s *system) extensionsOf(in *installation) (extensions []directives.Extension) {
	for _, e := range in.loaded {
		i := slices.IndexFunc(s.extensions, func(step directives.Extension) bool { return step.Name == e.Name })
		switch {
		case i >= 0:
			e.Place = s.extensions[i].Place
		case s.from.File != nil:
			e.Place = s.from.ForRules()
		default:
			continue
		}
		// A line that is certain makes a doubtful one for the same extension irrelevant.
		extensions = slices.DeleteFunc(extensions, func(old directives.Extension) bool { return old.Name == e.Name && old.Conditional })
		extensions = append(extensions, e)
	}
	for _, step := range s.extensions {
		isLoaded := slices.ContainsFunc(extensions, func(e directives.Extension) bool {
			return e.Name == step.Name && e.State != directives.ExtensionCompiled
		}) ||
			slices.ContainsFunc(in.parts, func(p source.Part) bool { return loads(p.Text, step.Name) })
		now := s.FS.Stat(step.File)
		isCovered := now.Kind == vfs.Regular && slices.Contains(in.read, step.File) || slices.Contains(s.hidden, path.Dir(step.File))
		switch {
		case step.State == directives.ExtensionCompiled:
			extensions = append(extensions, step)
		case !isLoaded && isCovered && now.By.File != nil && !now.Partial && !hasUnknownLine(now.Content()) && !strings.Contains(now.Content().String(), "extension"):
			step.State, step.Place = directives.ExtensionUnloaded, now.By.ForRules()
			// An image that writes its ini files as it starts may load the extension from another one.
			step.Conditional = step.Conditional || now.Content().InDoubt() || s.base.Variables != nil
			extensions = append(extensions, step)
		}
	}
	return extensions
}

// absentExtensions names the caches that the official image or Alpine lacks and that nothing here adds. Any mention of one
// apart from its settings counts as adding it, since a command that is not modelled may do so.
func (r *reader) absentExtensions(s *system, in *installation) (absent []directives.Extension) {
	isAlpine := s.base.Layout == nil && strings.HasPrefix(s.base.Distribution, "alpine")
	if !s.knowsEveryPHP() || s.base.PHP == "" && !isAlpine || in.partial || s.from.File == nil {
		return nil
	}
	for _, name := range []string{"opcache", "apcu"} {
		isMentioned := slices.ContainsFunc(append(slices.Clip(s.Log.Scripts), s.from.File), func(f *source.File) bool { return r.namesExtension(f, name) })
		// A PHP_INI_SCAN_DIR that leaves out the usual folder leaves out the line that loads the extension.
		loader := baseimage.LoaderFile(name)
		isLeftOut := s.FS.Stat(loader).Exists() && !slices.Contains(in.read, s.FS.Resolve(loader))
		if (!isMentioned || isLeftOut) && !slices.ContainsFunc(in.loaded, func(e directives.Extension) bool { return e.Name == name }) {
			// Many projects keep lines for APCu in a php.ini that they share between images, and they do no harm.
			absent = append(absent, directives.Extension{Name: name, State: directives.ExtensionAbsent, Place: s.from.ForRules(), Conditional: name == "apcu"})
		}
	}
	return absent
}

type extensionKey struct {
	file *source.File
	name string
}

// namesExtension remembers its answers, since every stage and service asks about the same files.
func (r *reader) namesExtension(file *source.File, name string) bool {
	key := extensionKey{file, name}
	if _, known := r.extensionNamed[key]; !known {
		word := regexp.MustCompile(`(?im)(^|[\s"'=,{]|[\d}l]-)` + name + `($|[\s"';@=~,}\\-]|\.so)`)
		r.extensionNamed[key] = strings.Contains(strings.ToLower(file.Content), name) && word.MatchString(file.Content)
	}
	return r.extensionNamed[key]
}

// misplaced gives the files with settings that lie among PHP's own, but where PHP does not read them.
func (s *system) misplaced(files, read []string, judged map[lineKey]bool) (parts []source.Part) {
	for _, name := range files {
		why := s.base.Layout.WhyAmongPools(name)
		if s.knowsEveryPHP() {
			why = s.whyNotRead(name)
		}
		if why == "" || slices.Contains(read, s.FS.Resolve(name)) {
			continue
		}
		part := s.partOf(directives.LayerScanDir, name)
		keys := settingsIn(part.Text)
		if len(keys) > 0 && !slices.ContainsFunc(keys, func(key lineKey) bool { return judged[key] }) && !s.isIncluded(name, part) {
			part.Source.NotRead = why
			own, _ := split(part, "")
			parts = append(parts, own...)
		}
	}
	return parts
}

// isIncluded reports whether a file holds settings of a pool, and FPM may be told to read it where it lies.
func (s *system) isIncluded(name string, part source.Part) bool {
	inScanDir := slices.ContainsFunc(s.layouts, func(l *baseimage.Layout) bool { return l.ScanDir == path.Dir(name) })
	redirects := func(file *source.File) bool { return file != nil && fpmRedirection().MatchString(file.Content) }
	return strings.Contains(part.Text.String(), "php_") && (!inScanDir || redirects(s.from.File) || slices.ContainsFunc(s.Log.Scripts, redirects))
}

var fpmRedirection = source.Pattern(`include\s*=|--fpm-config|fpm\S*\s.*-y\b|fpm\.conf`)

// whyNotRead gives "" for a path that may well serve another purpose, such as a template's or a spare file's.
func (s *system) whyNotRead(name string) string {
	dir, base := path.Dir(name), path.Base(name)
	isINI, other := strings.HasSuffix(base, ".ini"), baseimage.LayoutOf(name)
	for _, layout := range s.layouts {
		switch {
		case !shell.IsKnownPath(name), templates.IsTemplate(name):
		case layout.WhyAmongPools(name) != "":
			return layout.WhyAmongPools(name)
		case dir == layout.ScanDir && (path.Ext(base) == ".conf" || path.Ext(base) == ""):
			return fmt.Sprintf("it is installed as %s, and PHP reads only the *.ini files in that folder", name)
		case dir == layout.ScanDir && isINI && len(s.layouts) == 1:
			return fmt.Sprintf("it is installed in %s, which PHP_INI_SCAN_DIR leaves out", dir)
		case strings.HasPrefix(name, layout.MainFile+"-") && !s.FS.Stat(layout.MainFile).Exists() && s.FS.Stat(name).Content().WholeFile() == nil:
			return fmt.Sprintf("it is written to %s, which PHP reads only when it is copied to php.ini", base)
		case dir == path.Dir(layout.MainFile) && isINI && !strings.HasPrefix(base, "php"):
			return fmt.Sprintf("it is installed as %s, and PHP reads only php.ini in that folder", name)
		}
	}
	if other != nil && isINI && s.installed(other) == nil && shell.IsKnownPath(name) && other.SAPI != directives.CLI && !strings.Contains(dir, "mods-available") {
		return fmt.Sprintf("it is installed as %s, but this image's PHP reads %s", name, s.layouts[0].ScanDir)
	}
	return ""
}

// siteParts gives the files of web servers and folders that commands wrote. Copied ones are found as files.
func (s *system) siteParts() (parts []source.Part) {
	var names []string
	for _, write := range s.Log.Writes {
		layer := layerOf(write.Path)
		isForSite := layer != "" && layer != directives.LayerScanDir && layer != directives.LayerPool
		if isForSite && !slices.Contains(names, write.Path) && s.FS.Stat(write.Path).Kind == vfs.Regular && source.MentionsCache([]byte(write.Text.String())) {
			names, parts = append(names, write.Path), append(parts, s.partOf(layer, write.Path))
		}
	}
	return parts
}
