package record

import (
	"cmp"
	"context"
	"slices"

	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

// recordedOp is a line of the APCu wrapper's log.
type recordedOp struct {
	Time       float64 `json:"t"`
	Event, Key string
	KeyBytes   int `json:"key_bytes"`
	Bytes      uint32
	TTL        int64
	PHP, APCu  string // on the line that starts a worker's log
}

func (b *builder) mergeUserCache(ctx context.Context, data folder) error {
	ops, damaged, err := readLogs[recordedOp](ctx, data, "apcu")
	if err != nil {
		return err
	}
	slices.SortStableFunc(ops, func(x, y recordedOp) int { return cmp.Compare(x.Time, y.Time) })
	keys, unstored := map[string]uint32{}, 0
	var start recordedOp
	for _, op := range ops {
		switch op.Event {
		case "start":
			start = op
		case "miss":
			unstored++
		case "clear":
			b.Events = append(b.Events, workload.Event{Time: uint32(op.Time), Kind: workload.Reset})
		case "get":
			b.addOp(workload.Get, op, keys)
		case "store":
			b.addOp(workload.Store, op, keys)
		case "delete":
			b.addOp(workload.Delete, op, keys)
		default:
			damaged++
		}
	}
	if len(b.Ops) > 0 {
		live.NameAPCu(b.Workload, live.Release(start.PHP), live.Release(start.APCu))
	}
	if unstored > 0 {
		b.note("APCu fetches left out, because they missed and nothing was stored after them: %s.", words.Count(unstored))
	}
	if damaged > 0 {
		b.note("Damaged lines of the APCu log that are left out: %s.", words.Count(damaged))
	}
	return nil
}

func (b *builder) addOp(kind workload.Kind, op recordedOp, keys map[string]uint32) {
	key, known := keys[op.Key]
	if !known {
		key = uint32(len(b.Keys))
		keys[op.Key], b.Keys = key, append(b.Keys, live.StandInKey(op.Key, op.KeyBytes))
	}
	b.Events = append(b.Events, workload.Event{Time: uint32(op.Time), ID: uint32(len(b.Ops)), Kind: kind})
	b.Ops = append(b.Ops, workload.UserOp{Key: key, Bytes: op.Bytes, TTL: int32(min(max(op.TTL, -1), 1<<31-1))})
}
