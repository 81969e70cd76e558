package load

import (
	"context"

	"github.com/apctune/apctune/internal/traffic/estimate"
	"github.com/apctune/apctune/simulate/workload"
)

// estimated builds a workload without a trace: from the source if there is a document root, else from a profile.
func estimated(ctx context.Context, in Inputs, meter *meter) (*workload.Workload, error) {
	app, err := estimate.Open(ctx, in.docroot(), in.Target)
	if err != nil {
		return nil, err
	}
	if len(in.Logs) == 0 {
		return app.WithoutLog(ctx)
	}
	traffic, err := readLogs(ctx, in, meter, app.Reduce)
	if err != nil {
		return nil, err
	}
	w, routes, err := app.Workload(ctx, traffic.kinds)
	if err != nil {
		return nil, err
	}
	w.Events, w.Log = traffic.events(nil), traffic.log
	for i := range w.Events {
		w.Events[i].ID = routes[w.Events[i].ID]
	}
	w.Low.Events, w.High.Events = w.Events, w.Events
	return w, nil
}
