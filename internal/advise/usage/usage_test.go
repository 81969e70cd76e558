package usage

import (
	"fmt"
	"strings"
	"testing"
)

// scriptsAt gives each path 100 bytes, and a later use than the one before.
func scriptsAt(paths string) []Script {
	var scripts []Script
	for i, path := range strings.Fields(paths) {
		scripts = append(scripts, Script{Path: path, Bytes: 100, Hits: 2, LastUsed: int64(i)})
	}
	return scripts
}

func describe(sites []Site) string {
	var lines []string
	for _, site := range sites {
		lines = append(lines, fmt.Sprint(site.Name, " ", site.CachedBytes, " old ", site.OldReleaseBytes, " ", site.Parts))
	}
	return strings.Join(lines, "\n")
}

func TestBySite(t *testing.T) {
	for name, c := range map[string]struct {
		paths string
		known []Known
		want  string
	}{
		"sites are found from paths alone": {
			paths: `/var/www/info.php /var/www/blog/index.php /var/www/blog/wp-content/plugins/shop/vendor/a/b/c.php
				/home/u/app/vendor/twig/twig/src/A.php /home/u/app/var/cache/prod/C.php /home/u/app/src/K.php`,
			want: "/home/u/app 300 old 0 [{src 100 1 } {var/cache 100 1 generated code} {vendor/twig/twig 100 1 }]\n" +
				"/var/www/blog 200 old 0 [{wp-content/plugins/shop 100 1 } {other 100 1 }]\n/var/www/info.php 100 old 0 []",
		},
		"a site owns the code beside its document root, and a nested site its own": {
			paths: "/srv/a/public/index.php /srv/a/src/K.php /srv/a/public/forum/index.php /srv/ab/index.php",
			known: []Known{{Name: "a", Docroot: "/srv/a/public"}, {Name: "forum", Docroot: "/srv/a/public/forum"}, {Name: "www.a", Docroot: "/srv/a/public/"}, {Name: "idle", Docroot: "/srv/idle"}},
			want:  "a 200 old 0 [{src 100 1 } {other 100 1 }]\nforum 100 old 0 [{other 100 1 }]\n/srv/ab 100 old 0 [{other 100 1 }]\nidle 0 old 0 []",
		},
		"the link decides which release is current": {
			paths: "/srv/a/releases/1/src/K.php /srv/a/releases/2/src/K.php /srv/a/releases/3/src/K.php",
			known: []Known{{Name: "a", Docroot: "/srv/a/current/public", Real: "/srv/a/releases/2/public"}},
			want:  "a 300 old 200 [{releases/* 200 2 old release} {releases/2/src 100 1 }]",
		},
		"without the link, the release that was used last is current": {
			paths: "/srv/a/20260102030405/index.php /srv/a/20260101030405/index.php",
			want:  "/srv/a 200 old 100 [{20260102030405 100 1 old release} {other 100 1 }]",
		},
		"numbered customers are no releases": {
			paths: "/var/www/1001/index.php /var/www/1002/index.php",
			want:  "/var/www/1001 100 old 0 [{other 100 1 }]\n/var/www/1002 100 old 0 [{other 100 1 }]",
		},
	} {
		if got := describe(BySite(scriptsAt(c.paths), c.known)); got != c.want {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestPartsAddUpToTheSite(t *testing.T) {
	var paths strings.Builder
	for n := range 40 {
		fmt.Fprintf(&paths, "/app/vendor/v/p%d/a.php /app/vendor/v/p%[1]d/b.php ", n)
	}
	site := BySite(scriptsAt(paths.String()+"/app/var/cache/c.php"), nil)[0]
	var total int64
	for _, part := range site.Parts {
		total += part.Bytes
	}
	if total != 8100 || len(site.Parts) != maxParts+2 || site.Parts[maxParts].Kind != Generated || site.Tree.Hits != 162 {
		t.Errorf("%d bytes in %v", total, site.Parts)
	}
}

func BenchmarkBySite(b *testing.B) {
	var scripts []Script
	var known []Known
	for site := range 50 {
		root := fmt.Sprintf("/srv/site%d", site)
		known = append(known, Known{Name: root, Docroot: root + "/public"})
		for n := range 2000 {
			file := fmt.Sprintf("%s/vendor/maker%d/package%d/src/Part%d/Class%d.php", root, n%20, n%100, n%400, n)
			scripts = append(scripts, Script{Path: file, Bytes: int64(1000 + n*37%5000)})
		}
	}
	for b.Loop() {
		BySite(scripts, known)
	}
}
