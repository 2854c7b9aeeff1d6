from filiera.cli import main

raise SystemExit(main())
