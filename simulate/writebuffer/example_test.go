package writebuffer_test

import (
	"fmt"

	"github.com/apctune/apctune/directives/yourls"
	"github.com/apctune/apctune/simulate/writebuffer"
)

// A wipe of the user cache takes the clicks that have not been written yet.
func ExampleReplay() {
	traffic := writebuffer.Traffic{Wipes: []uint32{1010}}
	for second := range uint32(10) {
		traffic.Clicks = append(traffic.Clicks, writebuffer.Click{Second: 1000 + second})
	}
	result := writebuffer.Replay(traffic, yourls.Config{})
	fmt.Printf("%d of %d clicks are lost\n", result.LostClicks, result.Clicks)
	// Output: 10 of 10 clicks are lost
}
