package reach

import (
	"math"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/sourcetree"
)

func read(t *testing.T, folder string) *Tree {
	t.Helper()
	tree, err := Read(t.Context(), folder, new(Outlines))
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func find(t *testing.T, tree *Tree, name string) int {
	t.Helper()
	id, ok := tree.Find(tree.Root + "/" + name)
	if !ok {
		t.Fatalf("%s is not in the tree", name)
	}
	return id
}

// chanceOf walks from index.php to the file with the given name.
func chanceOf(t *testing.T, tree *Tree, wiring Wiring, name string, values ...string) float64 {
	t.Helper()
	wanted := find(t, tree, name)
	for _, r := range tree.Walker(wiring).From([]int{find(t, tree, "index.php")}, values) {
		if r.File == wanted {
			return float64(r.Chance)
		}
	}
	return 0
}

const library = `
-- Target.php --
<?php class Target {}
-- Caller.php --
<?php class Caller { function run() { new Target; } static function begin() { new Target; } }
-- Child.php --
<?php class Child extends Target {}
-- Needy.php --
<?php class Needy { function __construct(Target $target) {} }
-- Facade.php --
<?php class Facade { static function __callStatic($name, $arguments) {} }
-- app/OrderModel.php --
<?php namespace App; class OrderModel extends \Target {}
-- app/CartController.php --
<?php namespace App; class CartController extends \Target {}
`

func TestChanceOfEachWay(t *testing.T) {
	// A method of an instance that is also called by name has two ways to it.
	twoWays := func(best float64) float64 { return best + support*unseenOdds*(1-best) }
	for code, want := range map[string]float64{
		``:                                    0,
		`require __DIR__ . '/Target.php';`:    1,
		`$file = __DIR__ . '/Target.php';`:    0.4,
		`new Child;`:                          1,
		`Caller::begin();`:                    1,
		`if ($a) { if ($b) new Target; }`:     0.36,
		`switch ($a) { case 1: new Target; }`: 0.4,
		`throw new Target;`:                   0.02,
		`function unused() { new Target; }`:   0,
		`function f() { new Target; } f();`:   1,
		`new Needy;`:                          0.8,
		`$a = [Target::class];`:               0.2,
		`$container->get(Target::class);`:     0.8,
		`$this->orderModel->find();`:          0.8,
		`$models = ['OrderModel', 1];`:        0.2,
		`function run() { new Target; } add_action('init', 'run');`: 0.6,
		`$a->run();`:                 0,
		`(new Caller)->run();`:       twoWays(0.8),
		`new Caller; Facade::run();`: twoWays(0.8),
	} {
		tree := read(t, sourcetree.Unpack(t, library+"-- index.php --\n<?php "+code))
		if got := chanceOf(t, tree, Wiring{}, "Target.php"); math.Abs(got-want) > 0.045 { // a parent is reached in two ways, which adds a little

			t.Errorf("%s: chance %.3f, want %.3f", code, got, want)
		}
	}
}

func TestWordsOfAURLSelectAController(t *testing.T) {
	tree := read(t, sourcetree.Unpack(t, library+"-- index.php --\n<?php\n-- admin.php --\n-- admin/users.php --\n"))
	if got := chanceOf(t, tree, Wiring{}, "admin/users.php", "users"); got != 1 {
		t.Errorf("the page of a dispatcher has the chance %v, want 1", got)
	}
	if !tree.Knows([]byte("carts")) || tree.Knows([]byte("basket")) {
		t.Error("only words that name a class are known")
	}
	if got := chanceOf(t, tree, Wiring{}, "app/CartController.php", "/*/cart"); got != 1 {
		t.Errorf("chance %v, want 1", got)
	}
}

func TestWiring(t *testing.T) {
	tree := read(t, sourcetree.Unpack(t, library+"-- index.php --\n<?php"))
	index, child := find(t, tree, "index.php"), find(t, tree, "Child.php")
	limited := func(limit float32) []float32 {
		limits := make([]float32, len(tree.Files))
		limits[index], limits[child], limits[find(t, tree, "Target.php")] = 1, limit, 1
		return limits
	}
	always := []Reached{{child, 1}}
	for name, c := range map[string]struct {
		Wiring
		want float64
	}{
		"a start":           {Wiring{Starts: always}, 1},
		"a use":             {Wiring{Uses: []Uses{{index, []int{child}, 0.5}}}, 0.5},
		"an unloaded use":   {Wiring{Uses: []Uses{{find(t, tree, "Needy.php"), []int{child}, 1}}}, 0},
		"a limit passes on": {Wiring{Starts: always, Limits: limited(0.1)}, 0.1},
		"a bar":             {Wiring{Starts: always, Limits: limited(0)}, 0},
	} {
		if got := chanceOf(t, tree, c.Wiring, "Target.php"); math.Abs(got-c.want) > 0.03 {
			t.Errorf("%s: chance %.3f, want %v", name, got, c.want)
		}
	}
}

func TestInheritance(t *testing.T) {
	tree := read(t, sourcetree.Unpack(t, `
-- index.php --
<?php class C extends B { use T; function c() {} }
-- a.php --
<?php class A { function a1() {} function a2() {} function a3() {} }
-- b.php --
<?php class B extends A { function b() {} }
-- t.php --
<?php trait T { function t() {} }
`))
	got := tree.Inheritance(find(t, tree, "index.php"))
	if got.Classes != 1 || got.Methods != 2 || got.Inherited != 4 || len(got.Parents) != 2 {
		t.Errorf("got %+v", got)
	}
}

func TestCopiesShareAnOutlineButKeepTheirPaths(t *testing.T) {
	const site = "-- X/index.php --\n<?php require __DIR__ . '/lib.php';\n-- X/lib.php --\n<?php\n"
	root := sourcetree.Unpack(t, strings.ReplaceAll(site, "X", "a")+strings.ReplaceAll(site, "X", "b"))
	var outlines Outlines
	var entries []File
	for _, name := range []string{"/a", "/b"} {
		tree, err := Read(t.Context(), root+name, &outlines)
		if err != nil {
			t.Fatal(err)
		}
		if len(tree.Files) != 2 || chanceOf(t, tree, Wiring{}, "lib.php") != 1 {
			t.Errorf("%s does not include its own lib.php: %+v", name, tree.Files)
		}
		entries = append(entries, tree.Files[find(t, tree, "index.php")])
	}
	if entries[0].Outline != entries[1].Outline || entries[0].Digest != entries[1].Digest {
		t.Error("the second copy was scanned again")
	}
}

// PHP has no autoloader for functions, so of two with one name only the included one can run.
func TestAFunctionRunsOnlyIfItsFileLoads(t *testing.T) {
	tree := read(t, sourcetree.Unpack(t, library+`
-- index.php --
<?php require __DIR__ . '/mysql.php'; connect();
-- mysql.php --
<?php function connect() { new Caller; }
-- oracle.php --
<?php function connect() { new Facade; }
`))
	if used, unused := chanceOf(t, tree, Wiring{}, "Caller.php"), chanceOf(t, tree, Wiring{}, "Facade.php"); used != 1 || unused != 0 {
		t.Errorf("chances %v and %v, want 1 and 0", used, unused)
	}
}
