package php

import (
	"slices"
	"strings"
	"testing"
)

func scan(code string) *Outline { return new(Scanner).Scan([]byte("<?php " + code)) }

var guarded = map[string]Guards{
	`new X;`:                  {},
	`if (new X) { a(); }`:     {},
	`if ($a) { b(); } new X;`: {},
	`if ($a) b(); new X;`:     {},
	`if ($a): ?>}<?php else: b(); endif; new X;`:    {},
	`if (file_exists($a)) { new X; }`:               {},
	`foreach ($a as $b) { new X; }`:                 {},
	"/* { */ $a = '{' . <<<E\n  {\n  E; new X;":     {},
	`if ($a) new X;`:                                {Branches: 1},
	`if ($a) { b(); } else if ($c) { new X; }`:      {Branches: 1},
	`if ($a): if ($b): new X; endif; endif;`:        {Branches: 2},
	`$a = $b ?? new X;`:                             {Branches: 1},
	`switch ($a) { case 1: new X; }`:                {Cases: 1},
	`while ($a) { switch ($b) { case 1: new X; } }`: {Branches: 1},
	`a(function () use ($b) { new X; });`:           {Closures: 1},
	`if ($a) { return; } new X;`:                    {Exits: 1},
	`if (isset($_GET['a'])) { exit; } new X;`:       {Cases: 1},
	`throw new X;`:                                  {Failures: 1},
	`try { a(); } catch (E $e) { new X; }`:          {Failures: 1},
	`if (!function_exists('mb_trim')) { new X; }`:   {Failures: 1},
	`if ($a) { function f(?Y $y): ?Z { new X; } }`:  {},
}

func TestGuards(t *testing.T) {
	for code, want := range guarded {
		units := scan(code).Units
		refs := units[len(units)-1].Refs
		if !slices.Contains(refs, Ref{Name: SymbolOf("x"), Guards: want, Kind: New}) {
			t.Errorf("%s: got %+v, want %+v", code, refs, want)
		}
	}
}

func TestNamesAreResolved(t *testing.T) {
	for code, want := range map[string]Ref{
		`namespace A; new B\C;`:                   {Name: SymbolOf(`A\B\C`), Kind: New},
		`namespace A; new \B;`:                    {Name: SymbolOf(`B`), Kind: New},
		`namespace A; use B\C; C\D::E;`:           {Name: SymbolOf(`B\C\D`), Kind: Static},
		`use B\{C, D as E}; e::Run();`:            {Name: SymbolOf(`B\D`), Member: SymbolOf("run"), Kind: StaticCall},
		`namespace A; use function B\C; C::class`: {Name: SymbolOf(`A\C`), Kind: Mention},
		`$a = '\\A\\B';`:                          {Name: SymbolOf(`A\B`), Kind: Mention},
		`[$this, 'run'];`:                         {Member: SymbolOf("run"), Kind: Callback},
		`$a?->class();`:                           {Member: SymbolOf("class"), Kind: MethodCall},
		`$this->run();`:                           {Member: SymbolOf("run"), Kind: OwnCall},
	} {
		if got := scan(code).Units[0].Refs; !slices.Equal(got, []Ref{want}) {
			t.Errorf("%s: got %+v, want %+v", code, got, want)
		}
	}
}

func TestClasses(t *testing.T) {
	outline := scan(`namespace N; abstract class A extends B implements C, \D { use T; abstract function f(); function g() {} } function h() {}`)
	class, units := outline.Classes[0], outline.Units
	parents := []Symbol{SymbolOf(`N\B`), SymbolOf(`N\C`), SymbolOf(`D`), SymbolOf(`N\T`)}
	if class.Name != SymbolOf(`N\A`) || !class.Abstract || !slices.Equal(class.Parents, parents) {
		t.Errorf("class: %+v", class)
	}
	if len(units) != 4 || units[1].Class != 0 || units[2].Class != 0 || units[3].Class != -1 {
		t.Errorf("units: %+v", units)
	}
}

func TestIncludes(t *testing.T) {
	for code, want := range map[string]string{
		`require 'a.php';`: "a.php",
		`require_once(dirname(__FILE__, 2) . '/a.php');`:      "/app/lib/x.php/../../a.php",
		`include ROOT . DIRECTORY_SEPARATOR . 'a.php';`:       "<ROOT</a.php",
		`$base = __DIR__; include "{$base}/$name.php";`:       "/app/lib/*.php",
		`include $this->paths['root'] . '/a.php';`:            "*/a.php",
		`include plugin_dir_path(__FILE__) . 'a.php';`:        "/app/lib/a.php",
		`$f = '/a.php'; $f = other(); include $f;`:            "*",
		`foreach (glob('/m/*.php') as $f) { include $f; } //`: "/m/*.php",
	} {
		paths := scan(code).Units[0].Paths
		if last := paths[len(paths)-1]; !last.Included || strings.ReplaceAll(last.Pattern.In("/app/lib/x.php"), ConstantMark, "<") != want {
			t.Errorf("%s: got %+v, want %s", code, last, want)
		}
	}
}

func FuzzScan(f *testing.F) {
	for code := range guarded {
		f.Add(code)
	}
	f.Add(`namespace N; use A\{B as C}; class D extends C { use T; const K = 1; function __construct(E $e) { include "$a/{$b}.php"; } }`)
	f.Fuzz(func(t *testing.T, code string) {
		outline := scan(code)
		for _, unit := range outline.Units {
			if unit.Class >= len(outline.Classes) {
				t.Errorf("a unit belongs to class %d of %d", unit.Class, len(outline.Classes))
			}
		}
	})
}
