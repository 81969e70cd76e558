package shm

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/simulate/internal/simtest"
)

func TestMain(m *testing.M) { simtest.Main(m) }

func TestBytesAddUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const size = 20_000
		s := NewSegment(size, Rules{Header: 32, MinRemainder: 80, LookAhead: rapid.IntRange(0, 3).Draw(t, "look"), RemainderFirst: rapid.Bool().Draw(t, "first")})
		s.Allocate(100)
		var held []Block
		for _, step := range rapid.SliceOfN(rapid.IntRange(-2000, 2000), 50, 300).Draw(t, "steps") {
			if step%50 == 0 {
				s.Compact(step > 0)
			} else if step < 0 && len(held) > 0 {
				at := -step % len(held)
				s.Free(held[at])
				held = slices.Delete(held, at, at+1)
			} else if b := s.Allocate(int64(max(step, 0))); b != 0 {
				held = append(held, b)
			}
			var total, free int64
			holes := 0
			for b := lowest; b != 0; b = s.blocks[b].above {
				total += s.blocks[b].size
				if s.isFree(b) {
					free, holes = free+s.blocks[b].size, holes+1
					if s.isFree(s.blocks[b].above) {
						t.Fatal("two free neighbours were not merged")
					}
				}
			}
			listed, _ := s.FreeList()
			if total != size || free != s.FreeBytes() || listed != holes {
				t.Fatalf("%d bytes in all, %d free against a counter of %d, %d holes of which %d are listed", total, free, s.FreeBytes(), holes, listed)
			}
		}
	})
}

func TestSlotsOfKnownKeys(t *testing.T) {
	table := NewTable(Slots(4096, 19457), 0)
	for key, want := range map[string]int32{"k": 3578, "user:1": 2607, "é": 2493} {
		if got := table.SlotOf(Hash(key) | 1<<63); got != want {
			t.Errorf("%q is in slot %d, want %d", key, got, want)
		}
	}
	if Slots(100000, 19457) != 19457 || Slots(3<<30, 983063) != 257 {
		t.Error("a hint must stop at the largest prime, and wrap at 32 bits")
	}
}

func TestIndexFindsTheBlocksThatAScanFinds(t *testing.T) {
	for _, rules := range []Rules{{Header: 40, MinRemainder: 96}, {Header: 32, MinRemainder: 160, LookAhead: 3, RemainderFirst: true}} {
		plain, fast := NewSegment(2<<20, rules), NewSegment(2<<20, rules)
		fast.UseIndex()
		random, indexed := rand.New(rand.NewPCG(1, 0)), 0
		var held []Block
		for step := range 50_000 {
			size := random.Int64N(1 + random.Int64N(3000))
			b := plain.Allocate(size)
			if got := fast.Allocate(size); got != b {
				t.Fatalf("step %d: the index gives block %d, the scan %d", step, got, b)
			}
			if b != 0 {
				held = append(held, b)
			} else {
				at := random.IntN(len(held))
				plain.Free(held[at])
				fast.Free(held[at])
				held = slices.Delete(held, at, at+1)
			}
			if fast.index != nil {
				indexed++
			}
		}
		if indexed < 10_000 {
			t.Errorf("the index was in use for only %d steps", indexed)
		}
	}
}
