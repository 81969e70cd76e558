package baseimage

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/source"
)

// Variables tells how an image turns its environment into an ini file.
type Variables struct {
	// File is where the settings go.
	File string
	// named lists the variables that the image documents.
	named []variable
	// directiveOf, if set, gives the directive for any other variable, or "".
	directiveOf func(name string) string
}

type variable struct {
	name, directive string
	// preset is the image's own value, or "" if it then writes no line.
	preset string
}

// opcacheVariables gives PHP_OPCACHE_NAME for each "name=preset".
func opcacheVariables(settings string) []variable {
	return prefixed("PHP_OPCACHE_", "opcache.", settings)
}

func prefixed(variablePrefix, directivePrefix, settings string) (variables []variable) {
	for _, setting := range strings.Fields(settings) {
		name, preset, _ := strings.Cut(setting, "=")
		variables = append(variables, variable{variablePrefix + strings.ToUpper(name), directivePrefix + name, preset})
	}
	return variables
}

var (
	serversideup = Variables{
		File: OfficialINIDir + "/conf.d/serversideup-docker-php.ini",
		named: slices.Concat(
			opcacheVariables(`enable=0 memory_consumption=128 interned_strings_buffer=8 max_accelerated_files=10000 revalidate_freq=2
				validate_timestamps=1 save_comments=1 jit=off jit_buffer_size=0 enable_file_override=0`),
			[]variable{{"PHP_OPCACHE_ENABLE", "opcache.enable_cli", "0"}, {"PHP_REALPATH_CACHE_TTL", "realpath_cache_ttl", "120"}}),
	}
	wodby = Variables{
		File: OfficialINIDir + "/conf.d/docker-php.ini",
		named: slices.Concat(
			opcacheVariables(`enable=1 validate_timestamps=1 revalidate_freq=2 max_accelerated_files=4000 memory_consumption=128
				interned_strings_buffer=8 enable_cli=0 huge_code_pages=0 preload preload_user=www-data jit=tracing jit_buffer_size=0`),
			prefixed("PHP_APCU_", "apc.", `enabled=1 shm_segments=1 shm_size=128M entries_hint=4096 ttl=0 gc_ttl=3600 slam_defense=1
				enable_cli=0 use_request_time=1 coredump_unmap=0 preload_path serializer`),
			prefixed("PHP_REALPATH_CACHE_", "realpath_cache_", "size=4096k ttl=120")),
	}
	webdevops = Variables{
		File:        OfficialINIDir + "/conf.d/98-webdevops.ini",
		named:       opcacheVariables("memory_consumption=256 interned_strings_buffer=16 max_accelerated_files=7963 validate_timestamps revalidate_freq"),
		directiveOf: func(name string) string { return after(name, "php.") },
	}
	bitnami = Variables{
		File:  "/opt/bitnami/php/etc/php.ini",
		named: []variable{{"PHP_OPCACHE_ENABLED", "opcache.enable", ""}, {"PHP_ENABLE_OPCACHE", "opcache.enable", ""}},
	}
	nextcloud = Variables{
		File: OfficialINIDir + "/conf.d/opcache-recommended.ini",
		named: append(opcacheVariables("memory_consumption=128"), // the others have no variable
			variable{"", "opcache.interned_strings_buffer", "32"}, variable{"", "opcache.revalidate_freq", "60"},
			variable{"", "opcache.max_accelerated_files", "10000"}, variable{"", "opcache.jit", "1255"}, variable{"", "opcache.jit_buffer_size", "8M"}),
	}
)

func theCodingMachine(scanDir string) *Variables {
	return &Variables{File: scanDir + "/generated_conf.ini", directiveOf: func(name string) string {
		return strings.ReplaceAll(strings.ToLower(after(name, "PHP_INI_")), "__", ".")
	}}
}

func after(name, prefix string) string {
	if rest, ok := strings.CutPrefix(name, prefix); ok {
		return rest
	}
	return ""
}

func (i *Image) vendor(owner, short, tag string) {
	isPHP := short == "php" || strings.HasPrefix(short, "php-")
	switch {
	case owner == "serversideup" && isPHP:
		i.onOfficial(tag, "opcache")
		i.Variables, i.User = &serversideup, "www-data"
		if strings.Contains(tag, "fpm") { // also behind Apache
			i.SAPI = directives.FPM
		}
	case owner == "wodby" && (isPHP || strings.HasSuffix(short, "-php")):
		i.onOfficial(tag, "opcache", "apcu", "igbinary")
		i.Variables, i.SAPI, i.SH = &wodby, directives.FPM, shell.Ash
		i.App = map[string]string{"drupal-php": "drupal", "wordpress-php": "wordpress"}[short]
	case owner == "webdevops" && isPHP:
		i.onOfficial(tag, "opcache", "apcu")
		i.Variables, i.SAPI = &webdevops, directives.FPM
		i.Layout.Links = map[string]string{OfficialINIDir + "/conf.d/99-docker.ini": "/opt/docker/etc/php/php.ini"}
	case owner == "thecodingmachine" && isPHP:
		folder := map[directives.SAPI]string{directives.FPM: "fpm", directives.Apache: "apache2"}[i.SAPI]
		i.Layout = LayoutOf("/etc/php/" + cmp.Or(i.PHP, "$PHP_VERSION") + "/" + cmp.Or(folder, "cli") + "/php.ini")
		i.Variables, i.SH, i.Env = theCodingMachine(i.Layout.ScanDir), shell.Dash, map[string]string{"PHP_VERSION": cmp.Or(i.PHP, "$PHP_VERSION")}
	case strings.HasPrefix(owner, "bitnami") && (isPHP || i.App != "" || slices.Contains([]string{"laravel", "symfony", "matomo", "joomla", "phpmyadmin"}, short)):
		i.Layout, i.Variables, i.SH = LayoutOf(bitnami.File), &bitnami, shell.Dash
	case owner == "phpswoole", short == "hyperf":
		i.SAPI = directives.Worker
		i.PHP = cmp.Or(i.PHP, source.PHPVersion(tag))
	case strings.Contains(short, "php") || i.PHP != "":
		// Most other PHP images are built on the official one, and none of the rest has a use for this variable.
		i.Env = map[string]string{"PHP_INI_DIR": OfficialINIDir}
	}
}

// Render gives the file's lines for an environment, and the names of the variables that went into them. A line is
// placed at its variable's value.
func (v *Variables) Render(env map[string]source.Text) (lines source.Text, used []string) {
	all := slices.Clone(v.named)
	for _, name := range slices.Sorted(maps.Keys(env)) {
		if v.directiveOf != nil && v.directiveOf(name) != "" {
			all = append(all, variable{name: name, directive: v.directiveOf(name)})
		}
	}
	var out source.Builder
	for _, one := range all {
		switch value := env[one.name]; {
		case value.Len() == 0 && one.preset != "":
			out.AddLiteral(one.directive + "=" + one.preset + "\n")
		case value.Len() > 0 && source.MentionsCache([]byte(one.directive)):
			out.Add(source.Setting(source.StandIn(one.directive, value.Place()), value))
			used = append(used, one.name)
		}
	}
	// Whoever tunes a cache that the image keeps off should hear of it.
	isOffSwitch := func(one variable) bool {
		return one.directive == "opcache.enable" && one.preset == "0" && env[one.name].Len() == 0
	}
	if len(used) > 0 && slices.ContainsFunc(all, isOffSwitch) {
		out.Add(source.StandIn("opcache.enable=0\n", env[used[0]].Place()))
	}
	return out.Text(), used
}
