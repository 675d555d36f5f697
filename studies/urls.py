from django.urls import path

from studies import views

urlpatterns = [
    path("studies/", views.index, name="studies"),
    path("studies/<slug:name>/sample/", views.load_sample, name="study_sample"),
    path("districts/<key:pk>/studies/<slug:name>/", views.study, name="study"),
    path("study-runs/<key:pk>/", views.run_page, name="study_run"),
    path("study-runs/<key:pk>/<slug:page>/", views.run_page, name="study_page"),
]
