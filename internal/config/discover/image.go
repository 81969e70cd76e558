package discover

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

// image is one result of a Dockerfile.
type image struct {
	ini.Image
	dockerfile *candidate
}

// imageGroups makes an installation of each image that is given PHP settings. The files that no image copies are
// left over; bare holds the PHP images without settings, which can still tell the version for those files.
func (s *search) imageGroups() (groups, bare []*group, rest []*candidate) {
	copied := map[string]bool{}
	for _, c := range s.files {
		if c.role != dockerfile {
			continue
		}
		images := s.images(c)
		if at := slices.IndexFunc(images, func(built ini.Image) bool { return built.Overrun != "" }); at >= 0 {
			s.skipped = append(s.skipped, fmt.Errorf("part of %s was not read, as it has %s: lint its ini files themselves", c.Path, images[at].Overrun))
		}
		for _, built := range images {
			g := s.imageGroup(&image{built, c})
			for _, file := range g.files {
				copied[file.Path] = true
			}
			if slices.ContainsFunc(g.files, (*candidate).hasSettings) || c.named && len(g.files) > 0 {
				groups = append(groups, g)
			} else if strings.Contains(built.From, "php") {
				bare = append(bare, g)
			}
		}
	}
	return groups, bare, slices.DeleteFunc(slices.Clone(s.files), func(c *candidate) bool { return c.role == dockerfile || copied[c.Path] })
}

// hasSettings is false for a file in which an image's script only loads an extension.
func (c *candidate) hasSettings() bool {
	return c.written == nil || len(c.written.Nodes) > 1 || !strings.Contains(c.inImage, "docker-php-ext-")
}

// images reads a Dockerfile with the syntax of the PHP that it is built on.
func (s *search) images(c *candidate) []ini.Image {
	target := s.options.Given
	images := ini.ParseDockerfile(c.Content, target.Syntax())
	for _, built := range slices.Backward(images) {
		if php := imageVariant(built).php; php != "" && target.PHP.IsZero() {
			target.PHP = directives.MustParseVersion(php)
			return ini.ParseDockerfile(c.Content, target.Syntax())
		}
	}
	return images
}

// imageVariant reads names such as php:8.2-fpm-alpine and wordpress:6-php8.1-apache. Only they tell a PHP version.
func imageVariant(built ini.Image) variant {
	name, _, _ := strings.Cut(built.From, "@")
	v := variantOf(name)
	if before, tag, _ := strings.Cut(name, ":"); v.php == "" && strings.Contains(before, "php") && !strings.Contains(before, "phpmyadmin") && !strings.Contains(before, "franken") {
		v.php = variantOf("php" + tag).php
	}
	v.stage = variantOf(built.Stage).stage
	return v
}

func (s *search) imageGroup(img *image) *group {
	c := img.dockerfile
	g := &group{name: c.Path, home: filepath.Dir(c.Path), variant: imageVariant(img.Image).or(c.variant), image: img}
	if img.Stage != "" {
		g.name += " (" + img.Stage + ")"
	}
	for _, file := range img.Files {
		if file.File == nil {
			g.files = append(g.files, s.copies(c, file)...)
		} else if r := roleInImage(file.Path); r != unrelated {
			g.files = append(g.files, &candidate{File: c.File, role: r, top: c.top, inImage: file.Path, written: file.File})
		}
	}
	slices.SortStableFunc(g.files, func(a, b *candidate) int { return cmp.Compare(path.Base(a.inImage), path.Base(b.inImage)) })
	return g
}

func roleInImage(installed string) role {
	switch dir := path.Dir(installed); {
	case path.Base(installed) == ".user.ini":
		return userINI
	case isDropInFolder(dir) && path.Ext(installed) == ".ini" && (strings.Contains(dir, "php") || strings.Contains(dir, "PHP")):
		return dropIn
	case isMainName(path.Base(installed)) && path.Ext(installed) == ".ini":
		return mainINI
	case isPoolFolder(dir) && path.Ext(installed) == ".conf", path.Base(installed) == "php-fpm.conf":
		return poolFile
	}
	return unrelated
}

// copies gives the found files that a COPY puts where PHP reads them. The build's context is not written down, so
// the Dockerfile's folder and those above it are tried in turn.
func (s *search) copies(dockerfile *candidate, file ini.ImageFile) (files []*candidate) {
	for context := filepath.Dir(dockerfile.Path); len(files) == 0; context = filepath.Dir(context) {
		from := filepath.Join(context, file.CopiedFrom)
		for _, c := range s.files {
			installed := file.Path
			if inside, ok := strings.CutPrefix(c.Path, from+string(filepath.Separator)); ok {
				installed = path.Join(installed, filepath.ToSlash(inside))
			} else if matches, _ := filepath.Match(from, c.Path); !matches {
				continue
			} else if strings.HasSuffix(installed, "/") || isDropInFolder(installed) || isPoolFolder(installed) || path.Base(installed) == "php" {
				installed = path.Join(installed, filepath.Base(c.Path))
			}
			if r := roleInImage(installed); r != unrelated && r != userINI {
				installedCopy := *c
				installedCopy.role, installedCopy.inImage = r, installed
				files = append(files, &installedCopy)
			}
		}
		if context == filepath.Dir(context) {
			break
		}
	}
	return files
}

// noteImage takes clues from a Dockerfile, and gives the variables that PHP finds in the container.
func (c clues) noteImage(img *image, given map[string]string) map[string]string {
	evidence, v := "FROM "+img.From, imageVariant(img.Image)
	c.noteVariant(variant{php: v.php, sapi: v.sapi}, evidence)
	c.noteVariant(variant{stage: v.stage}, "stage "+img.Stage)
	c.note("deploy", string(directives.Container), directives.Inferred, filepath.Base(img.dockerfile.Path))
	name, _, _ := strings.Cut(path.Base(img.From), ":")
	if slices.Contains([]string{"wordpress", "nextcloud", "drupal", "mediawiki", "yourls"}, name) {
		c.note("app", name, directives.Inferred, evidence)
	}
	for _, installed := range img.Packages {
		if version, ok := strings.CutPrefix(strings.ToLower(installed), "apcu-"); ok {
			c.note("apcu", version, directives.Inferred, installed)
		}
	}
	vars := maps.Clone(img.Env)
	maps.Copy(vars, given)
	return vars
}
