package rules_test

import (
	"testing"

	"github.com/apctune/apctune/directives"
)

// step stands for the line of a Dockerfile or Compose file that causes something.
var step = directives.Place{Source: file("image", "step\n")}

func withExtension(name string, state directives.ExtensionState, in directives.Input) directives.Input {
	in.Extensions = append(in.Extensions, directives.Extension{Name: name, State: state, Place: step, File: "/conf.d/docker-php-ext-" + name + ".ini"})
	return in
}

func TestExtensionsOfAnImage(t *testing.T) {
	const loaded, compiled, unloaded = directives.ExtensionLoaded, directives.ExtensionCompiled, directives.ExtensionUnloaded
	loader, setting := file("a", "zend_extension=opcache\n"), file("a", "opcache.enable=1\n")
	expect(t, withExtension("opcache", loaded, server("8.4", loader)), "warning extension-twice a:1")
	expect(t, withExtension("opcache", compiled, server("8.4", setting)), "")
	expect(t, withExtension("opcache", compiled, server("8.5", setting)), "error image-extension image:1")
	expect(t, withExtension("opcache", unloaded, server("8.4", setting)), "error image-extension image:1")
	expect(t, withExtension("opcache", unloaded, server("8.4", loader)), "")
	expect(t, withExtension("opcache", unloaded, server("8.5", setting)), "")
	expect(t, withExtension("opcache", directives.ExtensionAbsent, server("7.4", setting)), "warning image-extension a:1")

	serializer := withExtension("apcu", loaded, server("8.4", file("a", "apc.serializer=igbinary\n")))
	expect(t, serializer, "warning apc-serializer a:1")
	expect(t, withExtension("igbinary", loaded, serializer), "")

	const ioncube = "zend_extension=/opt/ioncube_loader_lin_8.3.so\n"
	expect(t, withExtension("opcache", loaded, server("8.3", file("ioncube.ini", ioncube))), "error extension-order ioncube.ini:1")
	expect(t, withExtension("opcache", loaded, server("8.3", file("00-ioncube.ini", ioncube))), "")
}

func TestReadOnlyContainer(t *testing.T) {
	readOnly := func(php, text string, writable ...string) directives.Input {
		in := withExtension("opcache", directives.ExtensionLoaded, server(php, file("a", text)))
		in.ReadOnly = &directives.ReadOnlyRoot{Place: step, Writable: writable}
		return in
	}
	expect(t, readOnly("8.3", ""), "error read-only-root image:1")
	expect(t, readOnly("8.3", "", "/tmp/"), "")
	expect(t, readOnly("8.3", "opcache.lockfile_path=/tmpfs\n", "/tmp"), "error read-only-root image:1")
	expect(t, readOnly("8.3", "opcache.lockfile_path=/dev/shm\n"), "")
	expect(t, readOnly("8.4", ""), "")
	expect(t, readOnly("8.4", "opcache.file_cache=/var/cache/php\n", "/tmp"), "error read-only-root a:1")
}

func TestContainerMemoryLimit(t *testing.T) {
	in := server("8.4", file("a", "opcache.memory_consumption=192\napc.shm_size=64M\n"))
	for megabytes, want := range map[int64]string{256: "warning container-memory image:1", 511: "note container-memory image:1", 512: ""} {
		in.MemoryLimit = &directives.MemoryLimit{Place: step, Bytes: megabytes << 20}
		expect(t, in, want)
	}
}

func TestOnlyRootNeedsAPreloadUser(t *testing.T) {
	in := server("8.4", file("a", "opcache.preload=/srv/preload.php\n"))
	for user, want := range map[string]string{"": "error preload-user a:1", "0:0": "error preload-user a:1", "www-data": "", "82:0": ""} {
		in.User = user
		expect(t, in, want)
	}
}

func TestStepsThatSetNothing(t *testing.T) {
	in := server("8.4", file("a", "opcache.enable=1\nopcache.memory_consumption=256\napc.shm_size=64M\n", notRead))
	in.FailedEdits = []directives.FailedEdit{{Place: step, Name: "opcache.jit", Why: "the line stays commented out", Advice: "match the ; too"}}
	expect(t, in, "error file-not-read a:2; error edit-fails image:1")
}
