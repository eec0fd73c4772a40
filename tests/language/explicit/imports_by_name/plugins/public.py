KEY = "public"
