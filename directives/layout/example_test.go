package layout_test

import (
	"fmt"

	"github.com/apctune/apctune/directives/layout"
)

// OPcache rounds opcache.max_accelerated_files up to a prime from a fixed list.
func ExampleMaxKeys() {
	fmt.Println(layout.MaxKeys(10000), layout.MaxKeys(16000), layout.MaxKeys(20000))
	// Output: 16229 16229 32531
}
