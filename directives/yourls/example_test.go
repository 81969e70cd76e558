package yourls_test

import (
	"fmt"
	"log"

	"github.com/apctune/apctune/directives/yourls"
)

func ExampleConfig_With() {
	var defaults yourls.Config
	changed, err := defaults.With("APC_CACHE_WRITE_TIMEOUT", "30")
	if err != nil {
		log.Fatal(err)
	}
	before, _ := defaults.Number(yourls.WriteTimeout)
	after, _ := changed.Number(yourls.WriteTimeout)
	fmt.Println(before, after)
	// Output: 120 30
}
