import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bridgeplan.settings")
application = get_wsgi_application()
reverse("overview")  # loads every view now, and not during someone's first request
gc.freeze()  # else a full collection walks all that was loaded, and some request waits for it
