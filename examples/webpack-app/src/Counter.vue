<template>
  <h1 class="title">{{ drink }}</h1>
  <button @click="cups++">{{ cups }} for {{ price(cups) }}</button>
</template>

<script setup>
import { ref } from 'vue';
import { price } from './price';

defineProps({ drink: String });
const cups = ref(1);
</script>

<style scoped lang="scss">
@use './styles/theme';

button {
  padding: theme.$gap;
  color: theme.$accent;
}
</style>
