package check

import (
	"reflect"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/internal/server/apply"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/testkit/fakeproc"
)

func TestPlan(t *testing.T) {
	const (
		memory, strings8 = "opcache.memory_consumption=64\n", "opcache.interned_strings_buffer=8\n"
		newMemory        = "opcache.memory_consumption=256\n"
		newStrings       = "opcache.interned_strings_buffer=32\n"
	)
	for name, c := range map[string]struct {
		files map[string]string
		want  []apply.File
	}{
		"the line that wins": {
			map[string]string{"php.ini": memory, "conf.d/10-a.ini": memory + strings8},
			[]apply.File{{Path: "conf.d/10-a.ini", Before: memory + strings8, After: newMemory + newStrings}},
		},
		"two files need a bridge": {
			map[string]string{"php.ini": memory, "conf.d/10-a.ini": strings8},
			[]apply.File{
				{Path: "php.ini", Before: memory, After: newMemory},
				{Path: "conf.d/10-a.ini", Before: strings8, After: newStrings, Bridge: newStrings + newMemory},
			},
		},
		"a shared link is left alone": {
			map[string]string{"php.ini": "", "mods/a.ini": memory, "conf.d/10-a.ini": "-> ../mods/a.ini"},
			[]apply.File{{Path: "conf.d/99-apctune.ini", After: dropInHeader + newMemory + newStrings, Created: true}},
		},
		"the new file is read last": {
			map[string]string{"php.ini": "", "mods/a.ini": memory, "conf.d/zzz.ini": "-> ../mods/a.ini"},
			[]apply.File{{Path: "conf.d/zzz_apctune.ini", After: dropInHeader + newMemory + newStrings, Created: true}},
		},
		"our own file is used again": {
			map[string]string{"php.ini": "", "mods/a.ini": memory, "conf.d/10-a.ini": "-> ../mods/a.ini", "conf.d/99-apctune.ini": strings8},
			[]apply.File{{Path: "conf.d/99-apctune.ini", Before: strings8, After: newStrings + newMemory}},
		},
		"nothing to write": {map[string]string{"php.ini": newMemory + newStrings, "conf.d/a.txt": memory}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			h := newFakeHost(t)
			fakeproc.WriteFiles(t, h.dir, c.files)
			h.addMaster(10, "", 0)
			found, err := host.Find(host.Options{ProcDir: h.table.Dir})
			if err != nil {
				t.Fatal(err)
			}
			startup := host.Startup{MainFile: h.dir + "/php.ini", ScanDirs: []string{h.dir + "/conf.d"}}
			plan, err := newPlan(found.Masters[0], startup, directives.Target{}, []edit.Setting{
				{Name: "opcache.memory_consumption", Value: "256"}, {Name: "opcache.interned_strings_buffer", Value: "32"},
			})
			if err != nil {
				t.Fatal(err)
			}
			for i, file := range plan.Files {
				plan.Files[i].Path = strings.TrimPrefix(file.Path, h.dir+"/")
			}
			if !reflect.DeepEqual(plan.Files, c.want) {
				t.Errorf("got\n%+v\nwant\n%+v", plan.Files, c.want)
			}
		})
	}
}
