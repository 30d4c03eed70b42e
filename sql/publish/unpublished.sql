SELECT DISTINCT month FROM unpublished;
