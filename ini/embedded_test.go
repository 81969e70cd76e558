package ini

import "testing"

func TestFromValuesKeepsEachStringAsItIs(t *testing.T) {
	stored := map[string]string{"b": `off; "${X}"`, "a": ""}
	nodes := FromValues(stored).Nodes
	if len(nodes) != 2 || nodes[0].Name != "a" {
		t.Fatalf("got %+v, want a and then b", nodes)
	}
	for _, node := range nodes {
		if got, _ := node.Value.Eval(nil); got != stored[node.Name] {
			t.Errorf("%s is %q, want %q", node.Name, got, stored[node.Name])
		}
	}
}
