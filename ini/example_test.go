package ini_test

import (
	"fmt"

	"github.com/apctune/apctune/ini"
)

func ExampleFile_SetValue() {
	file := ini.Parse("opcache.memory_consumption = 1G ; plenty\n", ini.PHP, ini.Options{})
	edit, _ := file.SetValue(&file.Nodes[0], "1024")
	edited, _ := ini.Apply(file.Source, edit)
	fmt.Print(edited)
	// Output: opcache.memory_consumption = 1024 ; plenty
}
