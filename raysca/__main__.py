import sys

from raysca.cli.main import main
from raysca.cluster.ray_job import restore_credentials

sys.argv[1:] = restore_credentials(sys.argv[1:])
sys.exit(main())
