<?php
// The page narrows open_basedir, rewrites $_SERVER, and works on after its answer.

namespace App;

ini_set('open_basedir', __DIR__);
$_SERVER = ['REQUEST_URI' => new \stdClass()];
echo 'page ok ', apcu_store('k', 1);
fastcgi_finish_request();
apcu_delete('k');
