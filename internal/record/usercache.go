package record

import (
	"cmp"
	"context"
	"slices"

	"github.com/apctune/apctune/internal/live"
	"github.com/apctune/apctune/internal/render"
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
	for _, op := range ops {
		switch op.Event {
		case "start":
			if b.Header.Engine == "" {
				b.Header = workload.Header{PHP: live.Release(op.PHP).String(), Engine: workload.APCu, EngineVersion: live.Release(op.APCu).String()}
			}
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
	if unstored > 0 {
		b.note("%s APCu fetches missed and were not followed by a store. They take no memory, and are left out.", render.Count(unstored))
	}
	if damaged > 0 {
		b.note("%s damaged lines of the APCu log are left out.", render.Count(damaged))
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
