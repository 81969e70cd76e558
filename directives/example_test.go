package directives_test

import (
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

func ExampleResolve() {
	target := directives.Target{PHP: directives.MustParseVersion("8.4"), SAPI: directives.FPM}
	main := ini.Parse("opcache.memory_consumption=256\n", ini.PHP, target.Syntax())
	pool := ini.Parse("[www]\nphp_admin_value[opcache.memory_consumption] = 512\n", ini.Pool, target.Syntax())
	config := directives.Resolve(directives.Input{Target: target, Sources: []*directives.Source{
		{Path: "php.ini", Layer: directives.LayerMainFile, File: main},
		{Path: "www.conf", Layer: directives.LayerPool, File: pool},
	}})

	fmt.Println(config.Pools()[0].Values.Int("opcache.memory_consumption"))
	for _, a := range config.Assignments {
		fmt.Printf("%s: %s\n", a.Source.Path, config.Outcome(a))
	}
	// Output:
	// 256
	// php.ini: in force
	// www.conf: used only as PHP starts, so it must be set in php.ini or conf.d
}

func ExampleDirective_Read() {
	var target directives.Target // with no version, a supported one is assumed
	size, _ := directives.Lookup("apc.shm_size", target)
	reading := size.Read("1.5G", target)
	fmt.Println(reading.Why)
	fmt.Println("meant:", reading.Intended)
	// Output:
	// "1.5G" is read as 1 GB
	// meant: 1536M
}

func ExampleSuggest() {
	fmt.Println(directives.Suggest("opcache.validate_timestamp", directives.Target{}))
	// Output: opcache.validate_timestamps
}

func ExampleFormatBytes() {
	for _, n := range []int64{512, 1536, 1<<20 - 1, 128 << 20, -3 << 30} {
		fmt.Println(directives.FormatBytes(n))
	}
	// Output:
	// 512 B
	// 1.5 KB
	// 1 MB
	// 128 MB
	// -3 GB
}

func ExampleTarget_NewerThanCatalogue() {
	for _, version := range []string{"7.5", "8.6", "8.7", "9.0.1"} {
		target := directives.Target{PHP: directives.MustParseVersion(version)}
		fmt.Printf("%s: valid %t, newer %t\n", version, target.Validate() == nil, target.NewerThanCatalogue(directives.OPcache))
	}
	// Output:
	// 7.5: valid false, newer false
	// 8.6: valid true, newer false
	// 8.7: valid true, newer true
	// 9.0.1: valid true, newer true
}
